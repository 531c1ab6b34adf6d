name: Tests

on:
  pull_request:
  workflow_call:  # pages.yml calls it at each push to main

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    env:
      OMP_NUM_THREADS: "1"
      OPENBLAS_NUM_THREADS: "1"
      REQUIRE_BROWSER: "1"
    steps:
      # The tests compare files byte for byte.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - run: python -m pip install -r requirements.txt -e '.[test]'
      - if: runner.os == 'Linux'
        run: ruff check && ruff format --check && mypy
      - run: bash .ci/fetch-pyodide python
      - run: pytest --nbval-lax -n auto --maxprocesses 4 --dist loadgroup
