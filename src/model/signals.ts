/** What is thrown to end an item with an outcome other than failure. */

export class Skipped extends Error {
  override name = "Skipped";
}

export class ExpectedFailure extends Error {
  override name = "ExpectedFailure";
}
