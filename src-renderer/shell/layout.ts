import { z } from 'zod';
import { preference } from '../settings/preference.ts';

export const lanesShown = preference('layout.lanes', z.boolean(), true);
export const detailBelow = preference('layout.detailBelow', z.boolean(), false);
