// A C++ program with three decoders, each used by several threads at once, in the locale of its environment, which must
// have a decimal comma. It prints their JSON, and fails if two threads disagree.
#include <cassert>
#include <cerrno>
#include <clocale>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <future>
#include <iterator>
#include <string>
#include <vector>

#include "gzip.h"
#include "png.h"
#include "words.h"

template <typename Value, typename Decode, typename Write>
static std::string json_of(const char *path, Decode decode, Write write) {
    std::ifstream file(path, std::ios::binary);
    std::string data{std::istreambuf_iterator<char>(file), {}};
    char *text = nullptr;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    formic_ctx ctx = {};
    Value value;
    if (decode(&ctx, data.data(), data.size(), &value))
        write(&value, out);
    formic_error_print(&ctx, out);
    formic_free(&ctx);
    std::fclose(out);
    std::string json(text, size);
    std::free(text);
    return json.empty() || json.back() != '\n' ? json + "\n" : json;
}

static std::string all_json() {
    return json_of<png_main>("ant.png", png_main_decode, png_main_write_json) +
           json_of<gzip_main>("text.gz", gzip_main_decode, gzip_main_write_json) +
           json_of<words_main>("words.bin", words_main_decode, words_main_write_json);
}

int main() {
    if (!std::setlocale(LC_ALL, "") || *std::localeconv()->decimal_point != ',')
        return 2;
    std::vector<std::future<std::string>> threads;
    for (int i = 0; i < 4; i++)
        threads.push_back(std::async(std::launch::async, all_json));
    std::string json = all_json();
    for (auto &thread : threads)
        if (thread.get() != json)
            return 1;
    std::fputs(json.c_str(), stdout);
}
