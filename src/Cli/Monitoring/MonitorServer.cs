using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StreamCarbon.Contracts;

namespace StreamCarbon.Cli.Monitoring;

/// <summary>Serves <c>/metrics</c> and <c>/healthz</c>. Nothing can be changed through it.</summary>
internal sealed class MonitorServer(WebApplication app) : IAsyncDisposable
{
    public string Address => app.Urls.First();

    public static async Task<MonitorServer> StartAsync(string address, RunMetrics metrics)
    {
        IPEndPoint endpoint = Parse(address);

        // The empty builder reads no settings file and no environment, so only --listen decides what is exposed.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(endpoint));
        builder.Services.AddSingleton<IHostLifetime, BorrowedLifetime>();
        WebApplication app = builder.Build();
        app.Run(context => AnswerAsync(context, metrics));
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

    private static Task AnswerAsync(HttpContext context, RunMetrics metrics)
    {
        Task Text(int status, string text)
        {
            context.Response.StatusCode = status;
            return context.Response.WriteAsync($"{text}\n", context.RequestAborted);
        }

        context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        return (context.Request.Method, context.Request.Path.Value) switch
        {
            (not ("GET" or "HEAD"), _) => Text(StatusCodes.Status405MethodNotAllowed, "Only GET is served."),
            (_, "/metrics") => metrics.ExportAsync(context.Response.Body, context.RequestAborted),
            (_, "/healthz") when metrics.Trouble is string trouble => Text(StatusCodes.Status503ServiceUnavailable, trouble),
            (_, "/healthz") => Text(StatusCodes.Status200OK, "ok"),
            _ => Text(StatusCodes.Status404NotFound, "Try /metrics or /healthz."),
        };
    }

    /// <summary>Leaves signals to the program, which must commit before it ends.</summary>
    private sealed class BorrowedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
