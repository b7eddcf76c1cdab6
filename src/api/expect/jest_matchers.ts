export { thrownBy } from "./thrown.ts";
