/* Includes windows.h, without the macros that take over ordinary words such as `min` and `near`. */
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
