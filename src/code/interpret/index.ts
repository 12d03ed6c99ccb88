// One abstract interpreter of JavaScript, for source files and for the text of running functions.
//
//   const it = interpreterFor(host, library, new Work(limit));
//   const outcomes = it.call({ path: new Path(host.memory), callee, self: UNDEFINED, args, node, frame: TOP });
//
// values, lattice    constants, references and unknowns, and their union
// path               one way through the code: its writes, what it has learnt, its condition and its effects
// execute            the instructions of one activation, for all its paths at once
// join               paths stay apart only while they differ in something tracked
// widening           loops run to a fixpoint; recursion builds on that
// modules            a project's variables, evaluated when first read
// scopes             any expression of a project, wherever it is written
// contracts          what a host decides
export { anyItemOf, argumentsIn, itemsOf, newArray } from './arrays.js';
export { bothWays, cases, split } from './conditions.js';
export * from './contracts.js';
export { interpreterFor, Work } from './interpreter.js';
export { mergeOutcomes } from './join.js';
export * from './lattice.js';
export { enumerableKeys, get, lookUp, SPREAD, set } from './members.js';
export { functionOf, LOADING, type Module, Project } from './modules.js';
export { type Effect, initialValueOf, isStatic, type Memory, Path, UNCHANGED } from './path.js';
export { lineTo, valueAt } from './scopes.js';
export { resultOfUnread } from './unread.js';
export * from './values.js';
