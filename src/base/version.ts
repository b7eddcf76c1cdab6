import manifest from "../../package.json" with { type: "json" };

/** Set by the build to a digest of the source, so that caches and remote workers can tell two builds apart. */
declare const RUNNER_BUILD: string | undefined;

export const VERSION: string = manifest.version;
export const BUILD: string = typeof RUNNER_BUILD === "string" ? RUNNER_BUILD : "source";
