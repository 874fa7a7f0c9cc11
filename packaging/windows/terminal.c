/* cpt.com, which a terminal prefers to cpt.exe when "cpt" is typed.
 *
 * cpt.exe is a window program, so that a double click opens no console. But a terminal neither waits
 * for such a program nor takes its status. This console program runs it, and does both. */

#include <stdio.h>
#include <wchar.h>
#include <windows.h>

/* Ctrl+C reaches cpt.exe too. This program stays to pass its status on. */
static BOOL WINAPI keep_waiting(DWORD event) {
    return event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;
}

int main(void) {
    static wchar_t program[32768];
    DWORD length = GetModuleFileNameW(NULL, program, ARRAYSIZE(program));
    wcscpy(program + length - wcslen(L"com"), L"exe");

    STARTUPINFOW startup = {
        .cb = sizeof startup,
        .dwFlags = STARTF_USESTDHANDLES,
        .hStdInput = GetStdHandle(STD_INPUT_HANDLE),
        .hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE),
        .hStdError = GetStdHandle(STD_ERROR_HANDLE),
    };
    PROCESS_INFORMATION process;
    SetConsoleCtrlHandler(keep_waiting, TRUE);
    if (!CreateProcessW(program, GetCommandLineW(), NULL, NULL, TRUE, 0, NULL, NULL, &startup, &process)) {
        fprintf(stderr, "error: cannot start cpt.exe (Windows error %lu); keep it beside cpt.com\n",
                GetLastError());
        return 1;
    }
    DWORD status = 1;
    WaitForSingleObject(process.hProcess, INFINITE);
    GetExitCodeProcess(process.hProcess, &status);
    return (int)status;
}
