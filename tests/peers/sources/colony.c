/* A library that needs no headers, so that it builds for any system. */
int far(void);

int counter;
const char *word = "ant";
static int hidden = 3;

int dig(int depth) {
    return depth + hidden++ + counter;
}

int dig_deep(void) {
    return dig(2) + far();
}
