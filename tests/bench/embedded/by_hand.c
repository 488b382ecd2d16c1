/* The frame of telemetry.fmc, read as a firmware engineer would read it: the same checks, and a code for each failure.
 * It is the yardstick for flash and stack:
 *
 *     arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -Os -ffreestanding -c by_hand.c && arm-none-eabi-size by_hand.o */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    FRAME_OK,
    FRAME_CUT_SHORT,
    FRAME_BAD_START,
    FRAME_BAD_LENGTH,
    FRAME_BAD_VALUE,
    FRAME_BAD_CHECK
} FrameStatus;

typedef struct {
    uint8_t length, version, priority, kind, check;
    bool wants_reply;
    uint16_t sequence;
    union {
        struct {
            uint32_t uptime;
            uint16_t millivolts;
        } heartbeat;
        struct {
            int16_t acceleration[3], rotation[3];
        } motion;
        struct {
            int32_t latitude, longitude;
            uint8_t satellites;
        } position;
        struct {
            uint8_t count;
            struct {
                uint8_t channel;
                int16_t value;
            } values[16];
        } readings;
        struct {
            uint8_t level;
            const uint8_t *text;
            size_t size;
        } log;
        struct {
            const uint8_t *data;
            size_t size;
        } other;
    } as;
} Frame;

static uint16_t u16le(const uint8_t *at) {
    return (uint16_t)(at[0] | at[1] << 8);
}

static uint32_t u32le(const uint8_t *at) {
    return u16le(at) | (uint32_t)u16le(at + 2) << 16;
}

static FrameStatus read_body(const uint8_t *at, size_t size, Frame *out) {
    switch (out->kind) {
    case 1:
        if (size != 6)
            return FRAME_BAD_LENGTH;
        out->as.heartbeat.uptime = u32le(at);
        out->as.heartbeat.millivolts = u16le(at + 4);
        return out->as.heartbeat.millivolts <= 5000 ? FRAME_OK : FRAME_BAD_VALUE;
    case 2:
        if (size != 12)
            return FRAME_BAD_LENGTH;
        for (int i = 0; i < 3; i++) {
            out->as.motion.acceleration[i] = (int16_t)u16le(at + 2 * i);
            out->as.motion.rotation[i] = (int16_t)u16le(at + 6 + 2 * i);
        }
        return FRAME_OK;
    case 3:
        if (size != 9)
            return FRAME_BAD_LENGTH;
        out->as.position.latitude = (int32_t)u32le(at);
        out->as.position.longitude = (int32_t)u32le(at + 4);
        out->as.position.satellites = at[8];
        return at[8] <= 32 ? FRAME_OK : FRAME_BAD_VALUE;
    case 4:
        if (size < 1 || size != 1 + 3u * at[0])
            return FRAME_BAD_LENGTH;
        if (at[0] > 16)
            return FRAME_BAD_VALUE;
        out->as.readings.count = at[0];
        for (int i = 0; i < at[0]; i++) {
            out->as.readings.values[i].channel = at[1 + 3 * i];
            out->as.readings.values[i].value = (int16_t)u16le(at + 2 + 3 * i);
        }
        return FRAME_OK;
    case 5:
        if (size < 1)
            return FRAME_BAD_LENGTH;
        for (size_t i = 1; i < size; i++)
            if (at[i] > 0x7f)
                return FRAME_BAD_VALUE;
        out->as.log.level = at[0];
        out->as.log.text = at + 1;
        out->as.log.size = size - 1;
        return FRAME_OK;
    default:
        out->as.other.data = at;
        out->as.other.size = size;
        return FRAME_OK;
    }
}

FrameStatus frame_decode(const uint8_t *data, size_t size, Frame *out) {
    if (size < 7)
        return FRAME_CUT_SHORT;
    if (data[0] != 0xaa || data[1] != 0x55)
        return FRAME_BAD_START;
    out->length = data[2];
    out->sequence = u16le(data + 3);
    out->version = data[5] >> 5;
    out->wants_reply = data[5] >> 4 & 1;
    out->priority = data[5] & 15;
    out->kind = data[6];
    if (out->version != 1)
        return FRAME_BAD_VALUE;
    if (size < 8u + out->length)
        return FRAME_CUT_SHORT;
    FrameStatus status = read_body(data + 7, out->length, out);
    if (status != FRAME_OK)
        return status;
    uint8_t sum = 0;
    for (size_t i = 2; i < 7u + out->length; i++)
        sum = (uint8_t)(sum + data[i]);
    out->check = data[7 + out->length];
    return sum == out->check ? FRAME_OK : FRAME_BAD_CHECK;
}
