import * as library from "../../mod.ts";
import { matcherTests } from "../support/matchers.js";

const { it, expect, vi } = globalThis;
matcherTests({ it, expect, fn: vi.fn, ...library });
