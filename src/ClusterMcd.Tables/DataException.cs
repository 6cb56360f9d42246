namespace ClusterMcd.Tables;

/// <summary>A problem with a user's file or data. The message is a sentence that names the cause and the place.</summary>
public class DataException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Flags that would get past it, if it is clear which.</summary>
    public string[] Remedy { get; init; } = [];

    internal static DataException AtCell(ITable table, string place, int column, string problem) =>
        new($"{table.Name}, {place}, column {column + 1} ({Text.Printable(Text.Shorten(table.Names[column], 60))}): {problem}");

    /// <summary>The remedies for a cell that cannot be used.</summary>
    internal static string WaysPast(string cell) =>
        $"Correct the cell, give --na {Text.ForShell(Text.Shorten(cell, 60))} if it marks a missing value, or leave the column "
            + "out with --exclude.";
}
