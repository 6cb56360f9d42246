using System.CommandLine;
using System.CommandLine.Parsing;
using ClusterMcd.Analysis.Advising;
using ClusterMcd.Tables;

namespace ClusterMcd.Cli;

/// <summary>Joins advice with the command line that it is about.</summary>
internal static class BetterCommand
{
    public const string Auto = "--auto";

    /// <summary>
    /// For each flag that advice may add, those that rule it out. Centers and distances are in terms of the present columns.
    /// </summary>
    private static readonly Dictionary<string, string[]> RuledOutBy = new()
    {
        ["--exclude"] = ["--columns", "--bounds", "--init", "--fixed"],
        ["--categories"] = ["--init", "--fixed", "--outlier-distance"],
        ["--missing"] = ["--missing"],
        ["--scale"] = ["--scale", "--outlier-distance"],
        ["--outlier-distance"] = ["--outlier-distance"],
        ["--geo"] = ["--scale", "--bounds", "--outlier-distance", "--missing", "--init", "--fixed"],
    };

    public static HashSet<string> Barred(ParseResult parsed, bool onWorkers)
    {
        HashSet<string> given =
        [
            .. parsed.CommandResult.Children.OfType<OptionResult>().Where(flag => !flag.Implicit).Select(flag => flag.Option.Name),
        ];
        return
        [
            .. RuledOutBy.Where(rule => given.Overlaps(rule.Value)).Select(rule => rule.Key),
            .. onWorkers ? (string[])["--na", "--geo"] : [],
        ];
    }

    public static string[] FlagsOf(IEnumerable<Advice> advice) => [.. advice.SelectMany(each => each.Flags)];

    public static ParseResult Extend(ParseResult parsed, string[] flags) =>
        Program.Parse(parsed.RootCommandResult.Command, Arguments(parsed, flags));

    /// <summary>A group's address may hold a password, so a command on workers is not repeated.</summary>
    public static void Tell(ParseResult parsed, IReadOnlyList<Advice> advice, bool onWorkers)
    {
        foreach (Advice each in advice)
            Terminal.Tell($"advice: {each.Text}");
        if (FlagsOf(advice) is not [_, ..] flags)
            return;
        Terminal.Tell(onWorkers ? "For a better command, add:" : "A better command:");
        Terminal.Tell($"  {Text.ForShell(onWorkers ? flags : ["clustermcd", .. Arguments(parsed, flags)])}");
    }

    /// <summary>After a lone --, every word is a file.</summary>
    private static string[] Arguments(ParseResult parsed, string[] flags)
    {
        Token[] tokens = [.. parsed.Tokens.Where(token => token is not { Type: TokenType.Option, Value: Auto })];
        int end = Array.FindIndex(tokens, token => token.Type == TokenType.DoubleDash) is >= 0 and int dashes
            ? dashes
            : tokens.Length;
        return [.. tokens[..end].Select(token => token.Value), .. flags, .. tokens[end..].Select(token => token.Value)];
    }
}
