/** Sockets, and the exchange by which each end proves that it has `RUNNER_TOKEN` without sending it. */

import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import type { Socket } from "node:net";
import { expectFrom, Refusal, type WireToAgent, type WireToCoordinator } from "./messages.ts";
import type { Streams } from "./wire.ts";

export function streamsOfSocket(socket: Socket): Streams {
  socket.setNoDelay(true);
  const ended = new Promise<string>((resolve) => {
    const closed = () => resolve("the connection was closed");
    // When a name has several addresses, the error that gathers their failures has no message.
    socket.on("error", (error: Error & { code?: string }) => resolve(error.message || String(error.code)));
    socket.on("end", closed).on("close", closed);
  });
  return { input: socket, output: socket, ended, destroy: () => socket.destroy() };
}

/** The server's side. The client proves itself first, so one without the token learns nothing that depends on it. */
export async function authenticateClient(wire: WireToCoordinator, token: string): Promise<boolean> {
  const nonce = newNonce();
  wire.send({ type: "challenge", nonce });
  const answer = await wire.next();
  if (answer?.type !== "proof" || typeof answer.nonce !== "string") return false;
  if (!matches(answer.proof, proofOf(token, "client", nonce, answer.nonce))) return false;
  wire.send({ type: "admitted", proof: proofOf(token, "server", nonce, answer.nonce) });
  return true;
}

/** The client's side. It checks the server too, which is about to get the project and to report its results. */
export async function authenticateToServer(wire: WireToAgent, token: string): Promise<void> {
  const challenge = await expectFrom(wire, "challenge");
  const nonce = newNonce();
  wire.send({ type: "proof", nonce, proof: proofOf(token, "client", challenge.nonce, nonce) });
  const { proof } = await expectFrom(wire, "admitted");
  if (!matches(proof, proofOf(token, "server", challenge.nonce, nonce))) {
    throw new Refusal("the server does not have the token that is in RUNNER_TOKEN here");
  }
}

function newNonce(): string {
  return randomBytes(24).toString("base64url");
}

function proofOf(token: string, side: "client" | "server", serverNonce: string, clientNonce: string): string {
  return createHmac("sha256", token).update(`runner ${side} ${serverNonce} ${clientNonce}`).digest("base64url");
}

function matches(given: unknown, wanted: string): boolean {
  const [a, b] = [Buffer.from(typeof given === "string" ? given : ""), Buffer.from(wanted)];
  return a.length === b.length && timingSafeEqual(a, b);
}
