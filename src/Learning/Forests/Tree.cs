using System.Runtime.InteropServices;

namespace StreamCarbon.Learning.Forests;

/// <summary>A test on one binned feature.</summary>
/// <param name="Shift">1 wraps the missing bin round from 0 to 255, so one comparison also sends missing values right.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Split(ushort Feature, byte Threshold, byte Shift)
{
    /// <summary>The split that sends every row left.</summary>
    public static Split None => new(0, byte.MaxValue, 0);

    public bool GoesRight(byte bin) => (byte)(bin - Shift) > Threshold;
}

/// <summary>The right child follows the left one. A leaf is its own left child, so walking past it is harmless.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Node(Split Split, int Left);

/// <summary>A regression tree over binned features.</summary>
/// <param name="means">The mean target of each node's rows.</param>
internal sealed class Tree(Node[] nodes, double[] means)
{
    public static Tree Read(BinaryReader reader) => new(reader.ReadArray<Node>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(nodes);
        writer.WriteArray(means);
    }

    /// <param name="row">One row's bins, a feature each.</param>
    public double Predict(ReadOnlySpan<byte> row)
    {
        int index = 0;
        while (nodes[index] is var node && node.Left != index)
        {
            index = node.Left + (node.Split.GoesRight(row[node.Split.Feature]) ? 1 : 0);
        }

        return means[index];
    }
}
