/* Runs the rest of its command line without the Administrators group, which every account under Wine has. */
#include <windows.h>

int main(void) {
  BYTE group[SECURITY_MAX_SID_SIZE];
  DWORD size = sizeof group, status;
  SID_AND_ATTRIBUTES dropped = {group};
  HANDLE own, limited;
  STARTUPINFOW start = {sizeof start};
  PROCESS_INFORMATION child;
  WCHAR *command = wcschr(GetCommandLineW(), L' ');
  while (*command == L' ') command++;
  if (!CreateWellKnownSid(WinBuiltinAdministratorsSid, NULL, group, &size) ||
      !OpenProcessToken(GetCurrentProcess(), TOKEN_ALL_ACCESS, &own) ||
      !CreateRestrictedToken(own, 0, 1, &dropped, 0, NULL, 0, NULL, &limited) ||
      !CreateProcessAsUserW(limited, NULL, command, NULL, NULL, TRUE, 0, NULL, NULL, &start, &child))
    return 99;
  WaitForSingleObject(child.hProcess, INFINITE);
  GetExitCodeProcess(child.hProcess, &status);
  return status;
}
