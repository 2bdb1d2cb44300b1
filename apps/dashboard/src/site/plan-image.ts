import { useQuery } from '@tanstack/preact-query';
import { useEffect, useState } from 'preact/hooks';
import { request } from '../server/request';
import { useNetwork } from '../shell/network-context';

/** An address for an image, which lasts as long as its component. */
export function useImageAddress(image: Blob | undefined): string | undefined {
  const [address, setAddress] = useState<string>();
  useEffect(() => {
    const made = image && URL.createObjectURL(image);
    setAddress(made);
    return () => made && URL.revokeObjectURL(made);
  }, [image]);
  return address;
}

/** The site plan. A plain link could not carry the key. */
export function usePlanImage(): string | undefined {
  const { network, path } = useNetwork();
  const { plan } = network.site;
  const { data } = useQuery({
    queryKey: [path('site', 'plan'), plan?.sha256],
    queryFn: async () => (await request(path('site', 'plan'))).blob(),
    enabled: plan !== null,
    staleTime: 'static',
    refetchInterval: false,
  });
  return useImageAddress(plan ? data : undefined);
}

type Pixel = { x: number; y: number };

/** The SVG transform that turns, scales and moves an image so that two of its pixels land on two points. */
export function similarity([a, b]: Pixel[], [p, q]: Pixel[]): string {
  const [dx, dy, du, dv] = [b.x - a.x, b.y - a.y, q.x - p.x, q.y - p.y];
  const [cosine, sine] = [dx * du + dy * dv, dx * dv - dy * du].map(
    (part) => part / (dx ** 2 + dy ** 2),
  );
  return `matrix(${[cosine, sine, -sine, cosine, p.x - cosine * a.x + sine * a.y, p.y - sine * a.x - cosine * a.y].join(' ')})`;
}
