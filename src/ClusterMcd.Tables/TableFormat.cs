using System.Text;

namespace ClusterMcd.Tables;

/// <summary>What the user says about a file. Whatever is null is detected.</summary>
/// <param name="Delimiter">A space stands for any run of spaces.</param>
/// <param name="DecimalMark">A point or a comma.</param>
/// <param name="Encoding">A byte-order mark overrides it.</param>
/// <param name="HasHeader">Whether the first row of the table names the columns.</param>
public sealed record TableFormat(
    char? Delimiter = null,
    char? DecimalMark = null,
    Encoding? Encoding = null,
    bool? HasHeader = null
);

public static class Limits
{
    public const int CellBytes = 1 << 20;
    public const int RowBytes = 1 << 24;
    public const int Columns = 100_000;
    public const double Magnitude = 1e100;
    public const double Weight = 1e50;
}
