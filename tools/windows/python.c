/* python.exe: hands the command line to the interpreter's DLL.  It does its own start-up, as
 * zig_cc.py links none in. */
#include <corecrt_startup.h>
#include <stdlib.h>

int Py_Main(int count, wchar_t **arguments);

void start(void) {
    _set_app_type(_crt_console_app);
    _configure_wide_argv(_crt_argv_unexpanded_arguments);
    _initialize_wide_environment();
    exit(Py_Main(__argc, __wargv));
}
