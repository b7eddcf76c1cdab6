/**
 * What tests import as `"runner"`.
 *
 * @module
 */

export { approx, type Tolerance } from "./api/approx.ts";
export { assert } from "./api/assert.ts";
export { type DataCase, type DataSection, DataSuite, type SuppliedCase } from "./api/data_suite.ts";
export { fixture, type Fixtures } from "./api/fixture.ts";
export { mark, param } from "./api/mark.ts";
export type { MarkDecorator, XfailOptions } from "./api/mark_types.ts";
export { fail, skip, xfail } from "./api/outcomes.ts";
export { raises, type RaisesOptions } from "./api/raises.ts";
export { TestCase } from "./api/test_case.ts";
export { expect } from "./dialects/expect/mod.ts";
export { afterAll, afterEach, beforeAll, beforeEach, describe, it, test } from "./dialects/runner_api.ts";
export type { Cache, Capture, MonkeyPatch, Tmpdir, TmpdirFactory } from "./fixtures/built_in/types.ts";
export type { Fixture, FixtureOptions, ScopeName } from "./fixtures/definition.ts";
export type { Config, FixtureRequest, TestNode } from "./fixtures/request.ts";
export type { ItemResult, Outcome, RunEvent, Summary } from "./model/events.ts";
export type { Mark } from "./model/marks.ts";
export type { CollectedItem, OptionParser, Plugin, TestDefinition } from "./plugins/hooks.ts";
