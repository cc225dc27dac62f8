// Wine 8 lacks bcryptprimitives.dll, from which Rust's standard library takes one function. This stands in for it in
// the tests, and is never shipped.
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) {
    return size <= MAXDWORD && RtlGenRandom(data, (ULONG)size);
}
