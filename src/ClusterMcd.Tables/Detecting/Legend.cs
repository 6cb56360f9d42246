using System.Text.RegularExpressions;
using ClusterMcd.Tables.Parsing;

namespace ClusterMcd.Tables.Detecting;

/// <summary>
/// Rows of descriptions, units or types, which survey tools and instruments write between the header and the data.
/// </summary>
internal static partial class Legend
{
    private const int MostRows = 5;

    /// <summary>They have words, and no number, where the data has numbers.</summary>
    public static SampleRow[] Below(List<SampleRow> rows, int header, int[] numeric)
    {
        bool Belongs(SampleRow row, int index)
        {
            if (row.StartsWithHash || numeric.Any(column => row.KindAt(column) == CellKind.Number))
                return false;
            if (!numeric.Any(column => row.KindAt(column) == CellKind.Text))
                return index > 0 && row.FilledCells.All(Role().IsMatch);

            // One word in one column may as well be a mistake in the data.
            return numeric.Length > 1
                || index > 0
                || HasUnits(row)
                || row.FilledCells.All(Type().IsMatch)
                || (numeric[0] > 0 && row[0] == "");
        }

        SampleRow[] legend = [.. rows.Skip(header + 1).TakeWhile(Belongs)];
        return legend.Length <= MostRows && header + 1 + legend.Length < rows.Count ? legend : [];
    }

    /// <summary>
    /// Returns the columns that Orange's third row, or a prefix such as cD# in its names, gives a role of their own.
    /// </summary>
    public static int[] SetAside(string[] header, SampleRow[] legend)
    {
        SampleRow? roles = legend is [_, var second] && second.FilledCells.All(Role().IsMatch) ? second : null;
        return [.. Enumerable.Range(0, header.Length).Where(i => roles?[i].Length > 0 || RolePrefix().IsMatch(header[i]))];
    }

    public static bool HasUnits(SampleRow row) => row.Cells.Any(Unit().IsMatch);

    [GeneratedRegex(@"^[\[(<].*[\])>]$|^(%|°\w?|\p{L}{1,4}/\p{L}{1,3}[23²³]?|kg|cm|mm|km|ppm|years)$")]
    private static partial Regex Unit();

    [GeneratedRegex(
        "^([cdst]|continuous|discrete|string|text|time|date|num(eric|ber)?|real|double|float(32|64)?|int(eger|32|64)?)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Type();

    /// <summary>Orange's third row.</summary>
    [GeneratedRegex("^([cmiw]|class|meta|ignore|weight)$")]
    private static partial Regex Role();

    [GeneratedRegex("^[cmi][CDST]?#.")]
    private static partial Regex RolePrefix();
}
