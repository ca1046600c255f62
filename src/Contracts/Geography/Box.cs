namespace StreamCarbon.Contracts.Geography;

/// <summary>A bounding box in degrees. It crosses the antimeridian when west is greater than east.</summary>
public readonly record struct Box(double West, double South, double East, double North)
{
    /// <summary>Why this is not a box on Earth, or null if it is one.</summary>
    public string? Problem => this switch
    {
        not { West: >= -180 and <= 180, East: >= -180 and <= 180 } => "west and east must be longitudes (-180 to 180)",
        not { South: >= -90 and <= 90, North: >= -90 and <= 90 } => "south and north must be latitudes (-90 to 90)",
        _ when South >= North => "south must be less than north",
        _ when West == East || West - East == 360 => "west and east must differ",
        _ => null,
    };
}
