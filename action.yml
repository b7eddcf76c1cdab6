name: runner
description: Install runner and run the tests, with annotations and a job summary.
branding:
  icon: check-circle
  color: green

inputs:
  args:
    description: Arguments for runner. Separate them by whitespace, and quote one that contains spaces. Nothing is expanded.
    default: ""
  working-directory:
    description: Where to run it.
    default: "."
  version:
    description: The release to install, or "latest". By default, the one that this action belongs to.
    default: ""
  host:
    description: The runtime inside the binary, deno or bun. By default deno, or bun if the release lacks that build.
    default: ""
  repository:
    description: The OWNER/NAME whose releases to take. By default, this action's.
    default: ""
  base-url:
    description: An address laid out as a repository's releases, to use in its place.
    default: ""

outputs:
  exit-code:
    description: The status that runner ended with.
    value: ${{ steps.run.outputs.exit-code }}
  passed:
    description: How many tests passed.
    value: ${{ steps.run.outputs.passed }}
  failed:
    description: How many failed.
    value: ${{ steps.run.outputs.failed }}
  errors:
    description: How many had an error in setup, teardown or collection.
    value: ${{ steps.run.outputs.errors }}
  skipped:
    description: How many were skipped.
    value: ${{ steps.run.outputs.skipped }}
  xfailed:
    description: How many failed as expected.
    value: ${{ steps.run.outputs.xfailed }}
  xpassed:
    description: How many passed though expected to fail.
    value: ${{ steps.run.outputs.xpassed }}
  flaky:
    description: How many passed on a later try.
    value: ${{ steps.run.outputs.flaky }}
  updated:
    description: How many had their expected output rewritten.
    value: ${{ steps.run.outputs.updated }}

# Inputs reach the scripts through the environment only, so none can be read as code.
runs:
  using: composite
  steps:
    - id: install
      shell: bash
      env:
        INPUT_VERSION: ${{ inputs.version }}
        INPUT_HOST: ${{ inputs.host }}
        INPUT_REPOSITORY: ${{ inputs.repository || github.action_repository || github.repository }}
        INPUT_BASE_URL: ${{ inputs.base-url }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh" install
    - id: run
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        INPUT_ARGS: ${{ inputs.args }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh" run
