// A class whose decorators come from a module that the test fakes. It suits either kind of decorator.
// @ts-nocheck: the decorators have no module.
import { Controller, Get, Injectable, Logged } from "./decorators.js";

@Injectable
@Controller("/users")
export class Users {
  @Get("/")
  @Logged
  list() {
    return "listed";
  }
}
