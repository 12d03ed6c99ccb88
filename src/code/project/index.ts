export { type Declared, declarationOf, External, exportOf } from './declarations.js';
export { isComponent, isScript } from './files.js';
export { ModuleResolver } from './modules.js';
export { ARITHMETIC, LONGEST_STRING, ORDERS } from './operators.js';
export { localDeclarationOf } from './scope.js';
export { is, morph, sourceOf, spelling, unwrap } from './syntax.js';
export { readSettings } from './tsconfig.js';
export { Workspace } from './workspace.js';
