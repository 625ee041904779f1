import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { type Bridge, CALL_CHANNEL, PUSH_CHANNEL } from '../../src-shared/ipc/desktop-bridge.ts';

const bridge: Bridge = {
  platform: process.platform,
  call: (name, args, asJson) => ipcRenderer.invoke(CALL_CHANNEL, name, args, asJson),
  onPushes: (listener) => void ipcRenderer.on(PUSH_CHANNEL, (_event, batch) => listener(batch)),
  pathOf: (file) => webUtils.getPathForFile(file),
};

contextBridge.exposeInMainWorld('roundtrip', bridge);
