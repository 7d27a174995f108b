@echo off
rem Double-click to open the course. Arguments go to start.py.
setlocal
rem Unlike cd, pushd also reaches a network folder.
pushd "%~dp0"
if not exist start.py (
    echo start.py is not beside this file. If this is a ZIP file, extract all of it first.
    goto failed
)
rem Importing start.py checks the version, and the Microsoft Store's stub fails it too.
for %%P in ("py -3" "python" "py -3.14" "py -3.13" "py -3.12" "py -3.11" "python3") do (
    call %%~P -B -c "import start" <nul >nul 2>nul && set "found=%%~P" && goto run
)
echo No Python that durakit can use was found. Install Python 3.14 from python.org.
goto failed

:run
call %found% start.py %*
if %errorlevel% neq 0 goto failed
popd
exit /b 0

:failed
popd
pause
exit /b 1
