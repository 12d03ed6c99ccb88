import { KripkitError } from '../../../src/automaton/errors.js';
import { suggest } from '../../../src/automaton/suggest.js';
import { type Path, UNDEFINED, type Value } from '../../../src/code/interpret/index.js';
import { namesIn } from '../../../src/code/ir/names.js';
import { type Syntax, textOf } from '../../../src/code/ir/syntax.js';
import { argumentFor, bare, isRest, keptArgumentFor, nameOfParameter } from '../steps/arguments.js';
import type { Driver } from '../steps/world.js';

function isConstant(node: Syntax): boolean {
  if (node.type === 'UnaryExpression') return isConstant(node.argument);
  return (
    node.type === 'Literal' ||
    (node.type === 'MemberExpression' && /^[A-Z]/.test(textOf(node))) ||
    (node.type === 'Identifier' && /^[A-Z][A-Z_\d]+$|^(initial|default)/.test(node.name))
  );
}

function hasPlainDefault(parameter: Syntax): parameter is Syntax & { type: 'AssignmentPattern' } {
  if (parameter.type !== 'AssignmentPattern') return false;
  const { left, right } = parameter;
  const hasOwnDefault = (part: Syntax) =>
    part.type === 'Property' && part.value.type === 'AssignmentPattern' && isConstant(part.value.right);
  return isConstant(right) || (left.type === 'ObjectPattern' && left.properties.every(hasOwnDefault));
}

/** The arguments that a machine is made with: those of the option `input`, constant defaults, or unknowns. */
export function startingArguments(
  { world, at }: Driver,
  path: Path,
  parameters: readonly Syntax[],
  input: unknown,
  areProps = false,
): Value[] {
  const names = parameters.flatMap((parameter) => nameOfParameter(parameter) ?? namesIn(bare(parameter)));
  const wrong =
    typeof input === 'object' && input
      ? Object.keys(input).find((key) => !names.includes(key))
      : input === undefined
        ? undefined
        : '';
  if (wrong !== undefined) {
    throw new KripkitError(
      'bad-option',
      `The option "input" must give the parameters of ${world.setting.subject.name} by name.`,
      {
        hint: suggest(wrong, names, 'parameters'),
      },
    );
  }
  const sample = input as object | undefined;
  return parameters
    .filter((parameter) => !isRest(parameter))
    .map((parameter) => {
      const isGiven = namesIn(bare(parameter)).some((name) => sample && Object.hasOwn(sample, name));
      if (isGiven || !hasPlainDefault(parameter))
        return (isGiven || areProps ? keptArgumentFor : argumentFor)(path, parameter, sample, at);
      world.assumptions.add(
        `The parameter ${textOf(parameter.left)} has its default value, ${textOf(parameter.right)}.`,
      );
      return UNDEFINED;
    });
}
