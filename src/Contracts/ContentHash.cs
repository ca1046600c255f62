using System.Security.Cryptography;
using System.Text;

namespace StreamCarbon.Contracts;

/// <summary>The first 128 bits of SHA-256, in lower-case hexadecimal: the first half of what <c>sha256sum</c> prints.</summary>
public static class ContentHash
{
    public static string Of(ReadOnlySpan<byte> content) => Spell(SHA256.HashData(content));

    public static string Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    /// <summary>The first 64 bits, for names that people read.</summary>
    public static string Shorten(string hash) => hash[..16];

    private static string Spell(byte[] hash) => Convert.ToHexStringLower(hash, 0, 16);
}
