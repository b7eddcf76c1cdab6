/**
 * What tests import as `"runner"`.
 *
 * @module
 */

export { approx, type Tolerance } from "./api/approx.ts";
export { assert } from "./api/assert/mod.ts";
export { type DataCase, type DataSection, DataSuite, type SuppliedCase } from "./api/classes/data_suite.ts";
export { fixture, type Fixtures } from "./api/fixture.ts";
export { importOrSkip } from "./api/import_or_skip.ts";
export { mark, param } from "./api/marks/mod.ts";
export type { MarkDecorator, XfailOptions } from "./api/marks/types.ts";
export { fail, skip, xfail } from "./api/outcomes.ts";
export { raises, type RaisesOptions } from "./api/raises.ts";
export { type CaughtWarning, warns } from "./api/warns.ts";
export { runtime } from "./api/runtime.ts";
export { TestCase } from "./api/classes/test_case.ts";
export { expect } from "./api/expect/mod.ts";
export { afterAll, afterEach, beforeAll, beforeEach, describe, it, test } from "./dialects/runner/exports.ts";
export type { Cache, Capture, MonkeyPatch, Tmpdir, TmpdirFactory } from "./worker/fixtures/built_in/types.ts";
export type { Fixture, FixtureOptions, ScopeName } from "./worker/fixtures/definition.ts";
export type { Config, FixtureRequest, TestNode } from "./worker/fixtures/request.ts";
export type { ItemResult, Outcome, RunEvent, Summary } from "./model/events.ts";
export type { Mark } from "./model/marks.ts";
export type { CollectedItem, OptionParser, Plugin, TestDefinition } from "./plugins/hooks.ts";
