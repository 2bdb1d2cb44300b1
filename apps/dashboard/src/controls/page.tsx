import type { ComponentChildren, VNode } from 'preact';
import { useContext, useEffect } from 'preact/hooks';
import { Prose, type Verdict } from '@groundshift/presentation';
import { NetworkContext } from '../shell/network-context';

interface PartProps {
  title: string;
  /** A line under the title. */
  about?: ComponentChildren;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Page({ title, about, actions, children }: PartProps): VNode {
  const network = useContext(NetworkContext);
  useEffect(() => {
    document.title = [...new Set([title, network?.name, 'Groundshift'])]
      .filter(Boolean)
      .join(' · ');
  }, [title, network?.name]);
  return (
    <>
      <div class="heading">
        <div>
          <h1>
            {title} {network?.simulated && <span class="simulated">Simulated data</span>}
          </h1>
          {about && <p class="muted">{about}</p>}
        </div>
        <div class="actions">{actions}</div>
      </div>
      {children}
    </>
  );
}

export function Card({ title, about, actions, children }: PartProps): VNode {
  return (
    <section class="card">
      <div class="heading">
        <div>
          <h2>{title}</h2>
          {about && <p class="note">{about}</p>}
        </div>
        <div class="actions">{actions}</div>
      </div>
      {children}
    </section>
  );
}

export function Tile(props: Verdict & { label: string; href?: string }): VNode {
  const { label, value, detail, tone, href } = props;
  return (
    <div class={`tile ${tone}`}>
      <dt>{label}</dt>
      <dd class="value">{href ? <a href={href}>{value}</a> : value}</dd>
      <dd>
        <Prose text={detail} />
      </dd>
    </div>
  );
}

/** Names and their values. One without a value is left out. */
export function Facts({ facts }: { facts: Record<string, ComponentChildren> }): VNode {
  return (
    <dl class="facts">
      {Object.entries(facts)
        .filter(([, value]) => value === 0 || Boolean(value))
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
