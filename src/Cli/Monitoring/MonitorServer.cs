using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StreamCarbon.Contracts;
using StreamCarbon.Sinks.Reporting;

namespace StreamCarbon.Cli.Monitoring;

/// <summary>Serves the live page, <c>/metrics</c> and <c>/healthz</c>. Nothing can be changed through it.</summary>
internal sealed class MonitorServer(WebApplication app) : IAsyncDisposable
{
    public string Address => app.Urls.First();

    public static async Task<MonitorServer> StartAsync(string address, RunMetrics metrics, LiveReport report)
    {
        IPEndPoint endpoint = Parse(address);

        // The empty builder reads no settings file and no environment, so only --listen decides what is exposed.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(endpoint));
        builder.Services.AddSingleton<IHostLifetime, BorrowedLifetime>();
        WebApplication app = builder.Build();
        app.Run(context => AnswerAsync(context, metrics, report));
        try
        {
            await app.StartAsync();
            return new MonitorServer(app);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await app.DisposeAsync();
            throw new OperationalException($"--listen {address}: {error.GetBaseException().Message}.", error);
        }
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    internal static IPEndPoint Parse(string address)
    {
        int colon = address.LastIndexOf(':');
        string host = colon < 0 ? "" : address[..colon];
        IPAddress? ip = host is "" or "localhost" ? IPAddress.Loopback
            : host.AsSpan().ContainsAny('.', '[') && IPAddress.TryParse(host, out IPAddress? parsed) ? parsed
            : null;
        return ip is not null && ushort.TryParse(address[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            ? new IPEndPoint(ip, port)
            : throw new InputException($"--listen {address}: give PORT, or IP:PORT such as 127.0.0.1:9464.");
    }

    private static Task AnswerAsync(HttpContext context, RunMetrics metrics, LiveReport report)
    {
        Task Text(int status, string text)
        {
            context.Response.StatusCode = status;
            return context.Response.WriteAsync($"{text}\n", context.RequestAborted);
        }

        Task Send(string type, byte[] content)
        {
            context.Response.ContentType = type;
            return context.Response.Body.WriteAsync(content, context.RequestAborted).AsTask();
        }

        async Task SendReportAsync()
        {
            try
            {
                await Send("application/gzip", await report.DataAsync(context.RequestAborted));
            }
            catch (Exception error) when (error is InputException or OperationalException)
            {
                await Text(StatusCodes.Status503ServiceUnavailable, error.Message);
            }
        }

        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.CacheControl = "no-store";
        context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        return (context.Request.Method, context.Request.Path.Value) switch
        {
            (not ("GET" or "HEAD"), _) => Text(StatusCodes.Status405MethodNotAllowed, "Only GET is served."),
            (_, "/metrics") => metrics.ExportAsync(context.Response.Body, context.RequestAborted),
            (_, "/healthz") when metrics.Trouble is string trouble => Text(StatusCodes.Status503ServiceUnavailable, trouble),
            (_, "/healthz") => Text(StatusCodes.Status200OK, "ok"),
            _ when IsUnderAForeignName(context) => Text(StatusCodes.Status403Forbidden, "On loopback, ask for localhost or 127.0.0.1."),
            (_, "/") => Send("text/html; charset=utf-8", ReportPage.Html(data: null)),
            (_, "/live/status") => Send("application/json", JsonSerializer.SerializeToUtf8Bytes(metrics.Status(), StoredJson.Compact)),
            (_, "/live/report") => SendReportAsync(),
            _ => Text(StatusCodes.Status404NotFound, "Try /, /metrics or /healthz."),
        };
    }

    /// <summary>A web site can point its own name at loopback, and could then read the report through a visitor's browser.</summary>
    private static bool IsUnderAForeignName(HttpContext context) => IPAddress.IsLoopback(context.Connection.LocalIpAddress!)
        && context.Request.Host.Host is var host && host != "localhost" && !IPAddress.TryParse(host, out _);

    /// <summary>Leaves signals to the program, which must commit before it ends.</summary>
    private sealed class BorrowedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
