# shellcheck shell=bash
# Sourced by each check. It moves into a throwaway copy of the checkout, so that the check starts
# with no environment, and leaves the developer's own alone.
set -euo pipefail
export CI=true RSSLIB_OFFLINE=1
unset PYTHONDONTWRITEBYTECODE PYTHONPATH  # the tests start Python many times

copy="$(mktemp -d)"
trap 'rm -rf "$copy"' EXIT
tar -c -C "$(dirname "$0")/.." --exclude=.git --exclude=.venv --exclude=__pycache__ . | tar -x -C "$copy"
cd "$copy" || exit
