/* Windows' own header, without the parts that take plain words for macros. */
#ifndef SYSTEM_WINDOWS_API_H
#define SYSTEM_WINDOWS_API_H

#define WIN32_LEAN_AND_MEAN
#define NOGDI
#if !defined(NOMINMAX)
#define NOMINMAX
#endif
#include <windows.h>

#undef near
#undef far

#endif
