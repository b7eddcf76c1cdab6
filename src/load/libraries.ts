/** Small libraries that only some runs need, gathered in one chunk. */

export { decodedMappings, TraceMap, traceSegment } from "@jridgewell/trace-mapping";
export { default as tokenize } from "js-tokens";
export { parse as parseJsonc, type ParseError, printParseErrorCode } from "jsonc-parser";
export { default as picomatch } from "picomatch";
export { exports as packageExports, imports as packageImports } from "resolve.exports";
