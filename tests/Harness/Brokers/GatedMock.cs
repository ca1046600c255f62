using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace StreamCarbon.Tests.Harness.Brokers;

/// <summary>
/// The mock cluster behind a relay that adds one of two things which it lacks: SASL/PLAIN (KIP-43), or else a controller,
/// without which a client cannot ask for topic ids.
/// </summary>
internal sealed class GatedMock : Broker
{
    private const byte SaslHandshake = 17;
    private const byte ApiVersions = 18;

    private readonly MockBroker inner = new();
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly string? credentials;

    public GatedMock((string User, string Password)? login = null)
    {
        credentials = login is (string user, string password) ? $"\0{user}\0{password}" : null;
        listener.Start();
        _ = AcceptAsync();
    }

    public override string Address => listener.LocalEndpoint.ToString()!;

    public override ValueTask DisposeAsync()
    {
        listener.Dispose();
        return inner.DisposeAsync();
    }

    private static byte[] BigEndian(int number) => BitConverter.GetBytes(IPAddress.HostToNetworkOrder(number));

    private static async Task<byte[]> ReadFrameAsync(Stream stream)
    {
        byte[] length = new byte[sizeof(int)];
        await stream.ReadExactlyAsync(length);
        byte[] frame = new byte[BinaryPrimitives.ReadInt32BigEndian(length)];
        await stream.ReadExactlyAsync(frame);
        return frame;
    }

    private static ValueTask WriteFrameAsync(Stream stream, byte[] frame) =>
        stream.WriteAsync((byte[])[.. BigEndian(frame.Length), .. frame]);

    /// <summary>Adds version 0 of the handshake to the list of APIs that follows the correlation id and the error code.</summary>
    private static byte[] WithHandshake(byte[] versions, bool isCompact) => versions[5] != 0 ? versions
        : isCompact ? [.. versions[..6], (byte)(versions[6] + 1), 0, SaslHandshake, 0, 0, 0, 0, 0, .. versions[7..]]
        : [.. versions[..9], (byte)(versions[9] + 1), 0, SaslHandshake, 0, 0, 0, 0, .. versions[10..]];

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await listener.AcceptTcpClientAsync());
        }
    }

    private async Task ServeAsync(TcpClient client)
    {
        using TcpClient outside = client;
        outside.NoDelay = true;
        using var inside = new TcpClient("127.0.0.1", inner.Port) { NoDelay = true };
        if (credentials is null || await AuthenticateAsync(outside.GetStream(), inside.GetStream()))
        {
            await Task.WhenAny(outside.GetStream().CopyToAsync(inside.GetStream()), AnswerAsync(inside.GetStream(), outside.GetStream()));
        }
    }

    private async Task<bool> AuthenticateAsync(Stream stream, Stream inside)
    {
        byte[] handshake = await ReadFrameAsync(stream);
        while (BinaryPrimitives.ReadInt16BigEndian(handshake) == ApiVersions)
        {
            await WriteFrameAsync(inside, handshake);
            await WriteFrameAsync(stream, WithHandshake(await ReadFrameAsync(inside), isCompact: handshake[3] >= 3));
            handshake = await ReadFrameAsync(stream);
        }

        if (BinaryPrimitives.ReadInt16BigEndian(handshake) != SaslHandshake)
        {
            return false;
        }

        // The request's correlation id, no error, and a list of one mechanism.
        await WriteFrameAsync(stream, [.. handshake[4..8], 0, 0, .. BigEndian(1), 0, 5, .. "PLAIN"u8]);
        if (Encoding.UTF8.GetString(await ReadFrameAsync(stream)) != credentials)
        {
            return false;
        }

        await WriteFrameAsync(stream, []);
        return true;
    }

    /// <summary>The cluster gives out its own address, which would lead clients round the gate.</summary>
    private async Task AnswerAsync(Stream inside, Stream outside)
    {
        byte[] real = [.. "127.0.0.1"u8, .. BigEndian(inner.Port)];
        byte[] ours = [.. "127.0.0.1"u8, .. BigEndian(((IPEndPoint)listener.LocalEndpoint).Port)];
        while (true)
        {
            byte[] frame = await ReadFrameAsync(inside);
            if (frame.AsSpan().IndexOf(real) is >= 0 and int at)
            {
                ours.CopyTo(frame, at);
            }

            // In a metadata response the controller's id follows the cluster's, whose length, plus one, comes before it.
            if (frame.AsSpan().IndexOf("mockCluster"u8) is > 0 and int clusterId)
            {
                BigEndian(1).CopyTo(frame, clusterId + frame[clusterId - 1] - 1);
            }

            await WriteFrameAsync(outside, frame);
        }
    }
}
