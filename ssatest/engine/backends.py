"""The backend that runs a kernel set."""

from ssatest.engine import kernels
from ssatest.engine.backend import Backend


def for_kernels(kernel_set: str) -> type[Backend]:
    """Return the backend class for a kernel set.

    The class is imported on demand, because the C extension may be missing from the installation.
    """
    if kernel_set == kernels.PYTHON:
        from ssatest.engine.python_backend import PythonBackend

        return PythonBackend
    from ssatest.engine.native_backend import NativeBackend

    return NativeBackend
