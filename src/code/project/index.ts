export { type Declared, declarationOf, External, exportOf } from './declarations.js';
export { ARITHMETIC, LONGEST_STRING, ORDERS } from './operators.js';
export { localDeclarationOf } from './scope.js';
export { is, morph, sourceOf, spelling, unwrap } from './syntax.js';
export { ConfigFinder, readSettings } from './tsconfig.js';
export { isScript, Workspace } from './workspace.js';
