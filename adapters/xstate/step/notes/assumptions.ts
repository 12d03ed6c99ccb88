// What a report takes for granted, where more than one part of the adapter may have to say it.

export const NO_REJECTIONS = 'Promises with no onError do not reject.';
export const OUTCOMES_SUFFICE = 'The outcomes given for an actor stand for all that it can have.';
