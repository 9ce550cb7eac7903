/* One x86-64 binary serves every processor: the hot loops are compiled twice, and the
 * AVX2 copy runs where the processor and the system have it. */
#ifndef DWT_PROCESSOR_H
#define DWT_PROCESSOR_H

#if defined(__x86_64__) && defined(__GNUC__) && !defined(DWT_NO_AVX2)
#include <cpuid.h>

#define DWT_WIDE __attribute__((target("avx2,fma")))

static int ask_for_avx2(void) {
    const unsigned needed = bit_FMA | bit_OSXSAVE | bit_AVX;
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & needed) != needed) return 0;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & 6) != 6) return 0;
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_AVX2);
}

/* Asking takes microseconds in a virtual machine, so the answer is kept. */
static int has_wide_vectors(void) {
    static int known = -1;
    int answer = __atomic_load_n(&known, __ATOMIC_RELAXED);
    if (answer < 0) {
        answer = ask_for_avx2();
        __atomic_store_n(&known, answer, __ATOMIC_RELAXED);
    }
    return answer;
}
#else
#define DWT_WIDE
static int has_wide_vectors(void) { return 0; }
#endif

#endif
