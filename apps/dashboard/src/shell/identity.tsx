import type { Identity } from '@groundshift/contracts';
import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext } from 'preact/hooks';

export const IdentityContext = createContext<Identity | undefined>(undefined);

export function useIdentity(): Identity {
  const identity = useContext(IdentityContext);
  if (!identity) throw new Error('useIdentity is for pages behind the sign-in');
  return identity;
}

export const useCanWrite = (): boolean => useIdentity().role !== 'read';

/** Hides controls that the server would refuse to a read-only key. */
export function ForWriters({ children }: { children: ComponentChildren }): VNode {
  return <>{useCanWrite() && children}</>;
}
