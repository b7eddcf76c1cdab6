import { fixture } from "runner";
import { ReleaseServer } from "./support.ts";

/** A server on loopback that has no releases yet. */
export const server = fixture(({ tmpdir }) => new ReleaseServer().start(tmpdir.join("published")));
