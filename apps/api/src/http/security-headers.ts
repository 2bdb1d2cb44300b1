import helmet from '@fastify/helmet';
import type { FastifyInstance } from 'fastify';

/** `https://{s}.tiles.example/{z}/{x}/{y}.png` gives `https://*.tiles.example`. */
function tileOrigin(template: string): string {
  return template.split('/').slice(0, 3).join('/').replace('{s}', '*');
}

export async function addSecurityHeaders(server: FastifyInstance, tileUrl?: string): Promise<void> {
  await server.register(helmet, {
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'self'"],
        // The charts and Swagger UI set styles inline. Scripts are never inline.
        styleSrc: ["'self'", "'unsafe-inline'"],
        imgSrc: ["'self'", 'data:', 'blob:', ...(tileUrl ? [tileOrigin(tileUrl)] : [])],
        objectSrc: ["'none'"],
        baseUri: ["'none'"],
        formAction: ["'self'"],
        frameAncestors: ["'none'"],
      },
    },
    xFrameOptions: { action: 'deny' },
    // Public tile servers refuse requests that name no origin.
    referrerPolicy: { policy: 'strict-origin' },
    // TLS ends at the operator's proxy, which is the place to promise it.
    strictTransportSecurity: false,
  });
}
