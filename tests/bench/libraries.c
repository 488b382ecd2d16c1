/* libraries.c: for each bundled format, the library that a C programmer would pick instead. Each is called as its
 * manual shows. What it unpacks goes to the arena, whose pages are the same from run to run. */
#include <FLAC/stream_decoder.h>
#include <archive.h>
#include <archive_entry.h>
#include <cbor.h>
#include <gif_lib.h>
#include <libdeflate.h>
#include <lz4frame.h>
#include <msgpack.h>
#include <sqlite3.h>
#include <zstd.h>

#include "tests/bench/bench.h"

/* What a library leaves at the start of the arena, which is zeroed at first. */
typedef struct {
    Bytes unpacked;
    void *context; /* of the library, kept from run to run */
    uint64_t seen; /* a sum of what was read, so that no read is optimised away */
    uint8_t room[];
} Job;

static Job *job_in(Arena arena) {
    Job *job = (void *)arena.next;
    job->unpacked = (Bytes){job->room, 0};
    return job;
}

static size_t room_in(Arena arena) {
    return (size_t)(arena.end - arena.next) - sizeof(Job);
}

static const void *finish(const Job *job, bool ok) {
    if (!ok)
        fail("the library rejects the input");
    return job;
}

static void mix_unpacked(uint32_t *sum, const void *job) {
    mix_bytes(sum, ((const Job *)job)->unpacked);
}

static size_t give_bytes(Bytes *left, uint8_t *out, size_t wanted) {
    size_t size = wanted < left->size ? wanted : left->size;
    memcpy(out, left->data, size);
    *left = (Bytes){left->data + size, left->size - size};
    return size;
}

/* ---- Values ---- */

static const void *read_msgpack(Bytes in, Arena arena) {
    msgpack_zone zone;
    msgpack_object value;
    msgpack_zone_init(&zone, 1 << 20);
    bool ok = msgpack_unpack((const char *)in.data, in.size, NULL, &zone, &value) == MSGPACK_UNPACK_SUCCESS;
    msgpack_zone_destroy(&zone);
    return finish(job_in(arena), ok);
}

static const void *read_cbor(Bytes in, Arena arena) {
    struct cbor_load_result result;
    cbor_item_t *item = cbor_load(in.data, in.size, &result);
    if (item)
        cbor_decref(&item);
    return finish(job_in(arena), result.error.code == CBOR_ERR_NONE);
}

/* Visits every column of every row, and builds no tree. */
static const void *read_sqlite(Bytes in, Arena arena) {
    Job *job = job_in(arena);
    sqlite3 *db;
    sqlite3_stmt *rows = NULL;
    sqlite3_int64 size = (sqlite3_int64)in.size;
    sqlite3_open_v2(":memory:", &db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    sqlite3_deserialize(db, "main", (uint8_t *)in.data, size, size, SQLITE_DESERIALIZE_READONLY);
    sqlite3_prepare_v2(db, "select * from events", -1, &rows, NULL);
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW)
        for (int i = 0; i < sqlite3_column_count(rows); i++)
            job->seen += sqlite3_column_type(rows, i) == SQLITE_TEXT ? (uint64_t)sqlite3_column_bytes(rows, i)
                                                                     : (uint64_t)sqlite3_column_int64(rows, i);
    sqlite3_finalize(rows);
    sqlite3_close(db);
    return finish(job, status == SQLITE_DONE);
}

static const void *read_tar(Bytes in, Arena arena) {
    Job *job = job_in(arena);
    struct archive *archive = archive_read_new();
    struct archive_entry *entry;
    archive_read_support_format_tar(archive);
    archive_read_open_memory(archive, in.data, in.size);
    int status;
    while ((status = archive_read_next_header(archive, &entry)) == ARCHIVE_OK)
        job->seen += strlen(archive_entry_pathname(entry));
    archive_read_free(archive);
    return finish(job, status == ARCHIVE_EOF);
}

/* ---- Compressed data ---- */

static const void *read_gzip(Bytes in, Arena arena) {
    Job *job = job_in(arena);
    job->context = job->context ? job->context : libdeflate_alloc_decompressor();
    return finish(job, !libdeflate_gzip_decompress(job->context, in.data, in.size, job->room, room_in(arena),
                                                   &job->unpacked.size));
}

static const void *read_zstd(Bytes in, Arena arena) {
    Job *job = job_in(arena);
    job->context = job->context ? job->context : ZSTD_createDCtx();
    job->unpacked.size = ZSTD_decompressDCtx(job->context, job->room, room_in(arena), in.data, in.size);
    return finish(job, !ZSTD_isError(job->unpacked.size));
}

static const void *read_lz4(Bytes in, Arena arena) {
    Job *job = job_in(arena);
    if (!job->context)
        LZ4F_createDecompressionContext((LZ4F_dctx **)&job->context, LZ4F_VERSION);
    job->unpacked.size = room_in(arena);
    LZ4F_decompressOptions_t options = {.stableDst = 1};
    return finish(job, LZ4F_decompress(job->context, job->room, &job->unpacked.size, in.data, &in.size, &options) == 0);
}

/* ---- Pictures and sound ---- */

static uint32_t u32be(const uint8_t *at) {
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

/* The work of the bundled spec: each chunk's CRC, and the image data inflated but not unfiltered. */
static const void *read_png(Bytes in, Arena arena) {
    Job *job = job_in(arena);
    job->context = job->context ? job->context : libdeflate_alloc_decompressor();
    size_t room = room_in(arena) - in.size, size = 0;
    uint8_t *joined = job->room + room;
    for (size_t at = 8; at + 12 <= in.size;) {
        const uint8_t *chunk = in.data + at;
        size_t length = u32be(chunk);
        if (length > in.size - at - 12 || libdeflate_crc32(0, chunk + 4, length + 4) != u32be(chunk + 8 + length))
            return finish(job, false);
        if (memcmp(chunk + 4, "IDAT", 4) == 0) {
            memcpy(joined + size, chunk + 8, length);
            size += length;
        }
        at += length + 12;
    }
    return finish(job, !libdeflate_zlib_decompress(job->context, joined, size, job->room, room, &job->unpacked.size));
}

static int give_gif_bytes(GifFileType *gif, GifByteType *out, int wanted) {
    return (int)give_bytes(gif->UserData, out, (size_t)wanted);
}

/* The picture of one run lasts until the next. */
static const void *read_gif(Bytes in, Arena arena) {
    Job *job = job_in(arena);
    int error;
    DGifCloseFile(job->context, &error);
    GifFileType *gif = job->context = DGifOpen(&in, give_gif_bytes, &error);
    bool ok = gif && DGifSlurp(gif) == GIF_OK;
    if (ok)
        job->unpacked = (Bytes){gif->SavedImages->RasterBits, (size_t)gif->Image.Width * (size_t)gif->Image.Height};
    return finish(job, ok);
}

typedef struct {
    Bytes left;
    Job *job;
} FlacReading;

static FLAC__StreamDecoderReadStatus give_flac_bytes(const FLAC__StreamDecoder *decoder, FLAC__byte *out, size_t *size,
                                                     void *reading) {
    (void)decoder;
    *size = give_bytes(&((FlacReading *)reading)->left, out, *size);
    return *size ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
}

static FLAC__StreamDecoderWriteStatus keep_samples(const FLAC__StreamDecoder *decoder, const FLAC__Frame *frame,
                                                   const FLAC__int32 *const *channels, void *reading) {
    (void)decoder;
    Job *job = ((FlacReading *)reading)->job;
    size_t size = frame->header.blocksize * sizeof **channels;
    for (size_t i = 0; i < frame->header.channels; i++, job->unpacked.size += size)
        memcpy(job->room + job->unpacked.size, channels[i], size);
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void give_up(const FLAC__StreamDecoder *decoder, FLAC__StreamDecoderErrorStatus status, void *reading) {
    (void)decoder, (void)reading;
    fail(FLAC__StreamDecoderErrorStatusString[status]);
}

/* The work of the bundled spec: each frame's CRCs, every sample kept, and the MD5 of them all. */
static const void *read_flac(Bytes in, Arena arena) {
    FlacReading reading = {in, job_in(arena)};
    FLAC__StreamDecoder *decoder = FLAC__stream_decoder_new();
    FLAC__stream_decoder_set_md5_checking(decoder, true);
    FLAC__stream_decoder_init_stream(decoder, give_flac_bytes, NULL, NULL, NULL, NULL, keep_samples, NULL, give_up,
                                     &reading);
    bool ok = FLAC__stream_decoder_process_until_end_of_stream(decoder) && FLAC__stream_decoder_finish(decoder);
    FLAC__stream_decoder_delete(decoder);
    return finish(reading.job, ok);
}

const Rival libraries[] = {
    {"msgpack", "msgpack-c", read_msgpack, NULL, NULL},
    {"cbor", "libcbor", read_cbor, NULL, NULL},
    {"sqlite", "SQLite", read_sqlite, NULL, NULL},
    {"tar", "libarchive", read_tar, NULL, NULL},
    {"gzip", "libdeflate", read_gzip, mix_unpacked, "data"},
    {"zstd", "libzstd", read_zstd, mix_unpacked, "data"},
    {"lz4", "liblz4", read_lz4, mix_unpacked, "data"},
    {"png", "libdeflate", read_png, mix_unpacked, "image_data"},
    {"gif", "giflib", read_gif, mix_unpacked, "pixels"},
    {"flac", "libFLAC", read_flac, NULL, NULL},
    {0},
};
