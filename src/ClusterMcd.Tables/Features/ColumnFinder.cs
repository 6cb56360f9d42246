using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Tables.Features;

/// <summary>Finds the columns that settings name. An unknown name is an error that lists the columns.</summary>
internal sealed class ColumnFinder(string source, IReadOnlyList<Column> columns)
{
    private readonly string[] names = [.. columns.Select(column => column.Name)];

    public bool Has(string name) => Column.Find(names, name) >= 0;

    public Column One(string name, Setting setting) => columns[ColumnChoice.Require(source, names, name, setting)];

    /// <summary>Returns the columns of some lists. Each is one name, or several with commas between them.</summary>
    public Column[] Listed(IEnumerable<string> lists, Setting setting) =>
        [.. lists.SelectMany(list => Has(list) ? [list] : list.Split(',')).Select(name => One(name, setting)).Distinct()];
}
