/* Prints huff0's size of the files, and its seconds to encode and to decode, summed. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <zstd.h>

#if ZSTD_VERSION_NUMBER < 10504
#error "huff0 took other arguments before zstd 1.5.4"
#endif

/* From zstd's huf.h, which is not installed. Only the static library has these functions. */
size_t HUF_compress4X_repeat(void *dst, size_t dst_len, const void *src, size_t src_len,
                             unsigned max_symbol, unsigned table_log, void *workspace,
                             size_t workspace_len, size_t *old_table, int *repeat, int flags);
size_t HUF_decompress4X_hufOnly_wksp(uint32_t *table, void *dst, size_t dst_len, const void *src,
                                     size_t src_len, void *workspace, size_t workspace_len,
                                     int flags);
unsigned HUF_isError(size_t result);
enum { FLAG_BMI2 = 1, DEFAULT_TABLE_LOG = 11, MAX_TABLE_LOG = 12 };
enum { INCOMPRESSIBLE = 0, ONE_SYMBOL = 1 };

enum { BLOCK_LEN = 32 << 10 };

typedef struct {
    uint8_t *plain, *encoded;
    size_t plain_len, *encoded_block_lens;
} File;

static uint64_t workspace[2048];
static int flags;

static void require(int condition, const char *failure) {
    if (!condition) {
        fprintf(stderr, "huff0: %s\n", failure);
        exit(1);
    }
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

static File load(const char *path) {
    FILE *stream = fopen(path, "rb");
    require(stream && fseek(stream, 0, SEEK_END) == 0, "cannot open the input");
    size_t len = ftell(stream);
    rewind(stream);
    File file = {malloc(len), malloc(len + 2 * BLOCK_LEN), len,
                 calloc(len / BLOCK_LEN + 1, sizeof(size_t))};
    require(file.plain && file.encoded && file.encoded_block_lens, "out of memory");
    require(fread(file.plain, 1, len, stream) == len, "cannot read the input");
    fclose(stream);
    return file;
}

static size_t block_len(const File *file, size_t start) {
    return file->plain_len - start < BLOCK_LEN ? file->plain_len - start : BLOCK_LEN;
}

static size_t encode(File *file) {
    uint8_t *output = file->encoded;
    for (size_t start = 0; start < file->plain_len; start += BLOCK_LEN) {
        const uint8_t *block = file->plain + start;
        size_t len = block_len(file, start);
        /* With room to spare, huff0 takes its loop without bounds checks. */
        size_t encoded_len =
            HUF_compress4X_repeat(output, 2 * BLOCK_LEN, block, len, 255, DEFAULT_TABLE_LOG,
                                  workspace, sizeof workspace, NULL, NULL, flags);
        require(!HUF_isError(encoded_len), "cannot encode");
        if (encoded_len == INCOMPRESSIBLE) {
            memcpy(output, block, len);
            encoded_len = len;
        }
        file->encoded_block_lens[start / BLOCK_LEN] = encoded_len;
        output += encoded_len;
    }
    return output - file->encoded;
}

/* Every block goes to one buffer, as it does in a streaming decoder such as ours. */
static void decode(const File *file, int verify) {
    static uint32_t table[1 + (1 << MAX_TABLE_LOG)] = {MAX_TABLE_LOG * 0x01000001};
    static uint8_t block[BLOCK_LEN];
    const uint8_t *input = file->encoded;
    for (size_t start = 0; start < file->plain_len; start += BLOCK_LEN) {
        size_t len = block_len(file, start);
        size_t encoded_len = file->encoded_block_lens[start / BLOCK_LEN];
        if (encoded_len == len) {
            memcpy(block, input, len);
        } else if (encoded_len == ONE_SYMBOL) {
            memset(block, *input, len);
        } else {
            size_t decoded_len = HUF_decompress4X_hufOnly_wksp(
                table, block, len, input, encoded_len, workspace, sizeof workspace, flags);
            require(decoded_len == len, "cannot decode");
        }
        require(!verify || memcmp(block, file->plain + start, len) == 0, "the round trip differs");
        input += encoded_len;
    }
}

int main(int count, char **arguments) {
#ifdef __x86_64__
    flags = __builtin_cpu_supports("bmi2") ? FLAG_BMI2 : 0;
#endif
    size_t size = 0;
    double encoding = 0, decoding = 0;
    for (int index = 1; index < count; index++) {
        File file = load(arguments[index]);
        /* The checked pass also warms the buffers. */
        encode(&file);
        decode(&file, 1);
        double start = now();
        size += encode(&file);
        double middle = now();
        decode(&file, 0);
        decoding += now() - middle;
        encoding += middle - start;
        free(file.plain);
        free(file.encoded);
        free(file.encoded_block_lens);
    }
    printf("%zu %.9f %.9f\n", size, encoding, decoding);
}
