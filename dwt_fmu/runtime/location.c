#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "location.h"

#define LARGEST_PLANT_FILE (1L << 30)

#ifdef _WIN32
__declspec(dllimport) int __stdcall MultiByteToWideChar(unsigned, unsigned long, const char *, int,
                                                        wchar_t *, int);

/* URIs are UTF-8, which fopen does not take on Windows; plain paths may be in the code page. */
static FILE *open_binary(const char *path) {
    const int length = (int)strlen(path) + 1;
    wchar_t *wide = calloc((size_t)length, sizeof(wchar_t));
    FILE *file = NULL;
    if (wide && MultiByteToWideChar(65001, 0, path, -1, wide, length)) file = _wfopen(wide, L"rb");
    free(wide);
    return file ? file : fopen(path, "rb");
}
#else
static FILE *open_binary(const char *path) { return fopen(path, "rb"); }
#endif

static const char *without_scheme(const char *location) {
    if (strncmp(location, "file:", 5) != 0) return location;
    location += 5;
    if (strncmp(location, "//localhost/", 12) == 0) location += 11;
    else if (strncmp(location, "///", 3) == 0) location += 2;
#ifdef _WIN32
    const char *drive = location + strspn(location, "/");
    if (drive[0] && (drive[1] == ':' || strncmp(drive + 1, "%3A", 3) == 0)) return drive;
#endif
    return location;
}

static int hex_digit(char c) {
    if (c >= '0' && c <= '9') return c - '0';
    if (c >= 'a' && c <= 'f') return c - 'a' + 10;
    return c >= 'A' && c <= 'F' ? c - 'A' + 10 : -1;
}

static void undo_escapes(char *text) {
    char *to = text;
    for (; *text; text++, to++) {
        if (*text == '%' && hex_digit(text[1]) >= 0 && hex_digit(text[2]) >= 0) {
            *to = (char)(16 * hex_digit(text[1]) + hex_digit(text[2]));
            text += 2;
        } else {
            *to = *text;
        }
    }
    *to = '\0';
}

static unsigned char *read_whole(const char *path, size_t *size) {
    FILE *file = open_binary(path);
    if (!file) return NULL;
    const long length = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    const int sane = length >= 0 && length < LARGEST_PLANT_FILE && fseek(file, 0, SEEK_SET) == 0;
    unsigned char *bytes = sane ? malloc((size_t)length + 1) : NULL;
    if (bytes) *size = fread(bytes, 1, (size_t)length, file);
    fclose(file);
    return bytes;
}

static unsigned char *read_plant_file(const char *location, size_t *size) {
    static const char *const endings[] = {"/plant.bin", "/resources/plant.bin"};
    const char *folder = without_scheme(location);
    const size_t room = strlen(folder) + 32;
    char *path = malloc(room);
    unsigned char *bytes = NULL;
    /* Some hosts leave a per cent sign unescaped, so the text as given is tried as well. */
    for (int attempt = 0; attempt < 4 && path && !bytes; attempt++) {
        snprintf(path, room, "%s%s", folder, endings[attempt % 2]);
        if (attempt < 2) undo_escapes(path);
        bytes = read_whole(path, size);
    }
    free(path);
    return bytes;
}
