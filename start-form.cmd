@echo off
rem Double-click to open the form that makes a report.
if exist "%~dp0start-course.cmd" "%~dp0start-course.cmd" app %*
echo start-course.cmd is not beside this file. If this is a ZIP file, extract all of it first.
pause
exit /b 1
