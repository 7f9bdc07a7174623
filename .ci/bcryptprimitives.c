/* Rust's standard library takes its random numbers from bcryptprimitives.dll, which Wine 8 lacks.
   `.ci/windows` builds this in its place. It is only for tests, and is in no release. */

#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return RtlGenRandom(bytes, (ULONG)count);
}
