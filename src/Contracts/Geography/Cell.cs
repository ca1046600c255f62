namespace StreamCarbon.Contracts.Geography;

/// <summary>A cell of a <see cref="Grid"/>, counted from 90 S and from 180 W.</summary>
public readonly record struct Cell(int Row, int Column);
