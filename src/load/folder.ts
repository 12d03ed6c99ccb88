import { mayHoldCharts, readCharts } from '../../adapters/xstate/source/index.js';
import type { Model } from '../automaton/model.js';
import { readText } from '../automaton/text-file.js';
import { isScript } from '../code/project/index.js';

export const isSourceFile = (file: string): boolean => isScript(file) && !/\.d\.[cm]?ts$|\.min\.js$/.test(file);

/** A quick test that spares parsing most files. */
export const mayHoldModels = (text: string): boolean => mayHoldCharts(text);

/** The machines of one file of a folder. None of its code is run. */
export const modelsInSource = (file: string): Model[] => (mayHoldCharts(readText(file)) ? readCharts(file) : []);
