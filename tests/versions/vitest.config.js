export default { test: { globals: true, include: ["matchers.js"] } };
