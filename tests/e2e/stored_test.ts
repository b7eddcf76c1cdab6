import { join } from "node:path";

export async function test_a_report_log_of_version_1_opens_whole({ project, config }) {
  const result = await project.run("--merge-reports", join(config.root, "fixtures/stored/log_version_1.jsonl"));
  result.expect(1, { failed: 2, skipped: 1, passed: 1 });
  result.has("Actual:\nHELLO", "test_mail.ts:8: in test_ehlo", 'reply.lines = ["250 ok"]', "connected");
}
