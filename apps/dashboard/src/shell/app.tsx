import type { VNode } from 'preact';
import type { Identity } from '@groundshift/contracts';
import { AllAlarmsPage } from '../alarms/all-alarms-page';
import { Loaded } from '../controls/loaded';
import { NetworksPage } from '../networks/networks-page';
import { apiKey } from '../server/key';
import { useResource } from '../server/queries';
import { AuditPage } from '../settings/audit-page';
import { KeysPage } from '../settings/keys-page';
import { showInZone } from '../time';
import { Frame, NotFound } from './frame';
import { IdentityContext } from './identity';
import { NetworkPages } from './network-pages';
import { useRoute } from './route';
import { SignIn } from './sign-in';

function Pages(): VNode {
  const [first, name, ...rest] = useRoute().segments;
  if (first === 'networks' && name) return <NetworkPages key={name} name={name} segments={rest} />;
  showInZone('UTC');
  if (first === 'alarms')
    return (
      <Frame>
        <AllAlarmsPage />
      </Frame>
    );
  if (first === undefined)
    return (
      <Frame>
        <NetworksPage />
      </Frame>
    );
  if (first === 'audit')
    return (
      <Frame>
        <AuditPage path="audit" />
      </Frame>
    );
  return <Frame>{first === 'keys' ? <KeysPage /> : <NotFound />}</Frame>;
}

function SignedIn(): VNode {
  return (
    <Loaded query={useResource<Identity>('me')} quiet>
      {(identity) => (
        <IdentityContext.Provider value={identity}>
          <Pages />
        </IdentityContext.Provider>
      )}
    </Loaded>
  );
}

export function App(): VNode {
  return apiKey.value === null ? <SignIn /> : <SignedIn />;
}
