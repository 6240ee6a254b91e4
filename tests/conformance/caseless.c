/* Preloaded, this makes everything below a folder called "stick" behave as under fusefat:
 * names are found without regard to case, and each spelling has an inode number of its own. */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <wchar.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
#define STORED(path) stored(path, (char[PATH_MAX]){0})

static int are_alike(const char *a, const char *b) {
    wchar_t wide_a[NAME_MAX + 1] = {0}, wide_b[NAME_MAX + 1] = {0};
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", 0), old = uselocale(utf8);
    mbstowcs(wide_a, a, NAME_MAX);
    mbstowcs(wide_b, b, NAME_MAX);
    int alike = wcscasecmp(wide_a, wide_b) == 0;
    uselocale(old);
    freelocale(utf8);
    return alike;
}

/* Writes to `out` the path with each name spelt as its folder lists it. */
static const char *stored(const char *path, char *out) {
    const char *root = strstr(path, "stick/");
    if (!root) return path;
    char rest[PATH_MAX], *state;
    strcpy(rest, root + 5);
    strncat(out, path, root + 5 - path);
    for (char *name = strtok_r(rest, "/", &state); name; name = strtok_r(NULL, "/", &state)) {
        DIR *folder = REAL(opendir)(out);
        struct dirent *entry = NULL;
        while (folder && (entry = readdir(folder)) && !are_alike(entry->d_name, name)) {}
        strcat(strcat(out, "/"), entry ? entry->d_name : name);
        if (folder) closedir(folder);
    }
    return out;
}

int statx(int at, const char *path, int flags, unsigned mask, struct statx *found) {
    /* Rust passes a null path to learn whether the call exists. */
    const char *volatile given = path;
    if (!given) return REAL(statx)(at, path, flags, mask, found);
    const char *real = STORED(path);
    int result = REAL(statx)(at, real, flags, mask, found);
    if (result == 0 && strcmp(real, path) != 0)
        for (; *path; path++) found->stx_ino = found->stx_ino * 31 + *path;
    return result;
}

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
    va_end(rest);
    return REAL(open64)(STORED(path), flags, mode);
}

/* The kernel knows only the spelling that it was given. No test has a link to a folder. */
char *realpath(const char *path, char *out) {
    const char *real = STORED(path), *root = strstr(path, "stick/");
    char *whole = REAL(realpath)(real, out);
    if (whole && root && !strstr(root, "/.")) strcpy(strstr(whole, "stick/"), root);
    return whole;
}

DIR *opendir(const char *path) { return REAL(opendir)(STORED(path)); }
int mkdir(const char *path, mode_t mode) { return REAL(mkdir)(STORED(path), mode); }
int unlink(const char *path) { return REAL(unlink)(STORED(path)); }
int rename(const char *from, const char *to) { return REAL(rename)(STORED(from), STORED(to)); }
