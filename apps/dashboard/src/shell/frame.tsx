import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useErrorBoundary, useRef } from 'preact/hooks';
import { Empty, Failure } from '../controls/loaded';
import { Page } from '../controls/page';
import { signOut } from '../server/key';
import { useIdentity } from './identity';
import { HOME, useRoute } from './route';

export function NotFound(): VNode {
  return (
    <Page title="No such page">
      <Empty title="There is nothing at this address">
        <a href={HOME}>See all networks</a>
      </Empty>
    </Page>
  );
}

export interface MenuLinkProps {
  href: string;
  current: boolean;
  children: ComponentChildren;
}

export function MenuLink({ href, current, children }: MenuLinkProps): VNode {
  return (
    <a href={href} aria-current={current ? 'page' : undefined}>
      {children}
    </a>
  );
}

/** A fault in one page leaves the menu working. */
function Contained({ children }: { children: ComponentChildren }): VNode {
  const [error, retry] = useErrorBoundary() as [Error | undefined, () => void];
  return error ? <Failure error={error} retry={retry} /> : <>{children}</>;
}

interface FrameProps {
  /** The open network's pages. */
  menu?: VNode;
  children: ComponentChildren;
}

export function Frame({ menu, children }: FrameProps): VNode {
  const { tenant, role, version, all_networks } = useIdentity();
  const { segments } = useRoute();
  const page = segments.join('/');
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [page]);
  return (
    <div class="frame">
      <button class="skip" onClick={() => main.current?.focus()}>
        Skip to the page
      </button>
      <header class="sidebar">
        <a class="brand" href={HOME}>
          <img src="icon.svg" alt="" width="26" height="26" /> Groundshift
        </a>
        <nav class="general" aria-label="General">
          <MenuLink href={HOME} current={segments.length === 0}>
            All networks
          </MenuLink>
          {!menu && (
            <MenuLink href="#/alarms" current={page === 'alarms'}>
              All alarms
            </MenuLink>
          )}
          {role === 'admin' && all_networks && !menu && (
            <>
              <MenuLink href="#/keys" current={page === 'keys'}>
                Keys
              </MenuLink>
              <MenuLink href="#/audit" current={page === 'audit'}>
                Audit log
              </MenuLink>
            </>
          )}
        </nav>
        {menu}
        <div class="account">
          <p>
            {tenant} · {role} key
          </p>
          <p>
            Version {version} · <a href="docs">API</a>
          </p>
          <button onClick={signOut}>Sign out</button>
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        <Contained key={page}>{children}</Contained>
      </main>
    </div>
  );
}
