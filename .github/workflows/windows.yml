name: Windows

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: windows-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python run.py test

  build:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --yes --no-progress
      - run: python run.py build
      - name: Install, run the self-test and uninstall
        shell: pwsh
        run: |
          function Invoke-Program($file, $arguments) {
            $code = (Start-Process $file -ArgumentList $arguments -Wait -PassThru).ExitCode
            if ($code -ne 0) { throw "$file ended with exit code $code" }
          }
          $folder = "$env:LOCALAPPDATA\Programs\FSIW"
          Invoke-Program (Get-Item dist\FSIW-*-setup.exe).FullName "/S"
          Invoke-Program "$folder\fsiw-gui.exe" "--self-test build\self-test\installed"
          Invoke-Program "$folder\uninstall.exe" "/S"
          if (Test-Path "$folder\fsiw-gui.exe") { throw "The program is still installed" }
      - uses: actions/upload-artifact@v4
        with:
          name: FSIW-windows
          path: |
            dist/FSIW-*-setup.exe
            dist/FSIW-*-portable.zip
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: self-test
          path: build/self-test
