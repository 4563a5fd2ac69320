# How CMake builds libFLAC for Windows.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

# With these the program would need MinGW's libssp-0.dll, which Windows does not have.
set(WITH_FORTIFY_SOURCE OFF CACHE BOOL "")
set(WITH_STACK_PROTECTOR OFF CACHE BOOL "")
