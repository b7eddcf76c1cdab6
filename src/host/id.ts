/** Which runtime this code is running on. Every start loads this, so it imports nothing. */

export type HostId = "bun" | "deno" | "node";

export const hostId: HostId = "Bun" in globalThis ? "bun" : "Deno" in globalThis ? "deno" : "node";
