using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Tables.Loading;

/// <summary>Refuses a table that would not fit in memory, before that memory is taken.</summary>
internal static class Room
{
    /// <summary>A fit adds a few numbers to each row.</summary>
    private const int BytesPerRow = 24;

    /// <summary>Each number of a row has a name, statistics and a scaling, however few the rows are.</summary>
    private const int BytesPerUsedColumn = 200;

    /// <summary>A column of a sparse matrix is also a column of its table, and a feature.</summary>
    private const int BytesPerMatrixColumn = 450;

    /// <summary>An entry is held by the table, by the rows that are read from it, and by the fit.</summary>
    private const int BytesPerEntry = 36;

    private static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Requires room for dense rows.</summary>
    public static void RequireForRows(string name, long rows, int columns, int bytesPerNumber)
    {
        double numbers = (double)rows * columns;
        double needed = bytesPerNumber * numbers + (double)BytesPerRow * rows;
        if (numbers <= Array.MaxLength && needed <= Available)
            return;
        throw new DataException(
            $"{name} has about {Text.Count(rows, "row")} of {Text.Count(columns, "number")}, which need {(long)needed >> 20} "
                + $"MB of memory. The limits are {Available >> 20} MB here, and 2.1 billion numbers. "
                + $"Use fewer {Setting.Columns}, or split the file among workers."
        );
    }

    /// <summary>Requires room to name and describe each number that these columns give a row.</summary>
    public static void RequireForColumns(string name, Column[] used)
    {
        long width = used.Sum(column => Math.Max(1L, column.Length));
        long needed = BytesPerUsedColumn * width;
        if (needed <= Available)
            return;
        Column widest = used.MaxBy(column => column.Length)!;
        string cause = widest.Length > 1
            ? $"The column {Text.Quote(widest.Name)} of {name} holds lists of {Text.Count(widest.Length, "number")}"
            : $"{name} has {Text.Count(width, "column")}";
        throw new DataException(
            $"{cause}. Rows that wide need {needed >> 20} MB of memory, however few they are, and the limit is "
                + $"{Available >> 20} MB here. Use fewer or shorter columns."
        );
    }

    /// <summary>Requires room for a sparse matrix. The message names the part that takes the most.</summary>
    public static void RequireForMatrix(string name, long rows, long columns, long entries)
    {
        long forRows = BytesPerRow * rows;
        long forColumns = BytesPerMatrixColumn * columns;
        long forEntries = BytesPerEntry * entries;
        long needed = forRows + forColumns + forEntries;
        if (needed <= Available)
            return;
        string cause = forRows > forEntries ? Text.Count(rows, "row") : $"{Text.Count(entries, "number")} or more";
        if (forColumns > Math.Max(forRows, forEntries))
            cause = Text.Count(columns, "column");
        throw new DataException(
            $"{name} has {cause}, so it needs {needed >> 20} MB of memory, and the limit is {Available >> 20} MB here. "
                + "Make the matrix smaller. Even empty rows and columns take memory."
        );
    }
}
