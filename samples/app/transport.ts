export const transport = { STOP: 'stopped', PAUSE: 'paused' } as const;
