import { Controller, Get, Header, HttpStatus } from '@nestjs/common';
import { ApiOperation, ApiProduces, ApiResponse, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { Platform } from '@groundshift/jobs';
import { METRICS_CONTENT_TYPE, Telemetry } from '@groundshift/telemetry';
import { ProblemError } from '../http/problem-error';

const healthSchema = z.object({ status: z.literal('ok') });
type Health = z.infer<typeof healthSchema>;

/** These need no key, and name no tenant, network or station. */
@ApiTags('Operations')
@Controller()
export class HealthController {
  constructor(
    private readonly platform: Platform,
    private readonly telemetry: Telemetry,
  ) {}

  @Get('healthz')
  @ApiOperation({ summary: 'Check that the process is alive' })
  @ApiResponse({ status: HttpStatus.OK, description: 'Alive', standardSchema: healthSchema })
  alive(): Health {
    return { status: 'ok' };
  }

  @Get('readyz')
  @ApiOperation({ summary: 'Check that work can flow' })
  @ApiResponse({ status: HttpStatus.OK, description: 'Ready', standardSchema: healthSchema })
  @ApiResponse({
    status: HttpStatus.SERVICE_UNAVAILABLE,
    description: 'The database takes no write, or a queue passes no job',
  })
  async ready(): Promise<Health> {
    if ((await this.platform.readiness.obstacle()) === undefined) return { status: 'ok' };
    const detail = 'The database or a queue does not work. The log has the cause.';
    throw new ProblemError(HttpStatus.SERVICE_UNAVAILABLE, 'database-unavailable', detail);
  }

  @Get('metrics')
  @Header('content-type', METRICS_CONTENT_TYPE)
  @ApiOperation({ summary: 'Read the metrics' })
  @ApiProduces('text/plain')
  @ApiResponse({ status: HttpStatus.OK, description: "Prometheus's format", type: String })
  metrics(): Promise<string> {
    return this.telemetry.metricsText();
  }
}
