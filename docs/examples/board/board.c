/* Starts the board, drives its first serial port, and gives a decoder the four functions that it may call. */
#include "board.h"

#include <stddef.h>

typedef struct {
    uint32_t data, state, control, interrupts, divisor;
} Serial;

enum { SENDING_IS_FULL = 1, HAS_RECEIVED = 2, SEND_AND_RECEIVE = 3, INTERRUPT_ON_RECEIVING = 8 };
enum { RECEIVING_INTERRUPT = 1, RESET_REQUEST = 0x05fa0004, RING_SIZE = 16 };

/* board.ld places these. */
extern volatile Serial serial;
extern volatile uint32_t reset_control, enable_interrupts, raise_interrupts;
extern uint8_t data_in_flash[], data_start[], data_end[], bss_end[];

void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *a, const void *b, size_t size);

void *memmove(void *to, const void *from, size_t size) {
    for (size_t i = 0; i < size; i++) {
        size_t index = (uintptr_t)to < (uintptr_t)from ? i : size - 1 - i;
        ((uint8_t *)to)[index] = ((const uint8_t *)from)[index];
    }
    return to;
}

void *memcpy(void *to, const void *from, size_t size) {
    return memmove(to, from, size);
}

void *memset(void *to, int byte, size_t size) {
    for (size_t i = 0; i < size; i++)
        ((uint8_t *)to)[i] = (uint8_t)byte;
    return to;
}

int memcmp(const void *a, const void *b, size_t size) {
    int difference = 0;
    for (size_t i = 0; i < size && !difference; i++)
        difference = ((const uint8_t *)a)[i] - ((const uint8_t *)b)[i];
    return difference;
}

/* The interrupt writes to this ring, and the program reads from it. */
static volatile uint8_t ring[RING_SIZE];
static volatile uint32_t written, taken;

/* While the ring is full, a byte waits in the port. */
static void on_receiving(void) {
    serial.interrupts = HAS_RECEIVED;
    for (; serial.state & HAS_RECEIVED && written - taken < RING_SIZE; written++)
        ring[written % RING_SIZE] = (uint8_t)serial.data;
}

uint8_t serial_get(void) {
    while (taken == written)
        if (serial.state & HAS_RECEIVED)
            raise_interrupts = RECEIVING_INTERRUPT;
    uint8_t byte = ring[taken % RING_SIZE];
    taken++;
    return byte;
}

void serial_print(const char *text) {
    for (; *text; text++) {
        while (serial.state & SENDING_IS_FULL)
            continue;
        serial.data = (uint8_t)*text;
    }
}

void serial_print_number(uint32_t number) {
    if (number >= 10)
        serial_print_number(number / 10);
    serial_print((char[]){(char)('0' + number % 10), '\0'});
}

static void start(void) {
    memcpy(data_start, data_in_flash, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(data_end, 0, (uintptr_t)bss_end - (uintptr_t)data_end);
    serial.divisor = 16;
    serial.control = SEND_AND_RECEIVE | INTERRUPT_ON_RECEIVING;
    enable_interrupts = RECEIVING_INTERRUPT;
    run();
    reset_control = RESET_REQUEST;
    for (;;)
        continue;
}

/* The table of exception handlers, after the top of the stack. */
__attribute__((section(".vectors"), used)) static void (*const handlers[])(void) = {start, [15] = on_receiving};
