using OpenMcdf;
using static EpiLang.Tests.Runtime.Tables.Formats.StoredTables;

namespace EpiLang.Tests.Runtime.Tables.Formats.Excel;

public sealed class WorkbooksTests
{
    private static readonly XlsxBuilder OneNumber = new("<row><c><v>12345</v></c></row>");

    [Fact]
    public void WorksheetsAreListedWithoutBeingRead()
    {
        var workbook = OneNumber with
        {
            MoreTabs = """
                <sheet name='Chart' r:id='chart'/>
                <sheet name='Old' state='hidden' r:id='broken'/>
                <sheet name='Older' state='veryHidden' r:id='broken'/>
                """,
        };

        var sheets = OpenWorkbook(workbook.ToBytes());

        Assert.Equal(["Data", "Old", "Older"], sheets.Select(sheet => sheet.SheetName));
        Assert.Equal([false, true, true], sheets.Select(sheet => sheet.IsHidden));
        Assert.Equal(["1: =12345"], RowsOf(sheets[0]));
        AssertFails("EPI0603", () => RowsOf(sheets[1]), "damaged");
    }

    /// <summary>Python's xlwt wrote the file. "North" is merged over A1:A2, and row 3 has date formats.</summary>
    [Fact]
    public void TheOldBinaryFormatIsRead()
    {
        string[] expected =
        [
            "1: North|=3",
            "2: North|=4.5",
            "3: 2020-03-01|2020-03-01|06:00:00|36:00:00",
            "4: #REF!||TRUE",
        ];

        var sheets = OpenWorkbook(ReadSample("old.xls"));

        Assert.Equal([false, true, true], sheets.Select(sheet => sheet.IsHidden));
        Assert.Equal(expected, RowsOf(sheets[0]));
        Assert.Equal(["1: =1"], RowsOf(sheets[1]));
    }

    [Fact]
    public void AFormulaThatFailsInTheOldFormatIsNamed()
    {
        byte[] bytes = ReadSample("old.xls");
        byte[] emptyResult = [3, 0, 0, 0, 0, 0, 255, 255];
        byte[] divisionByZero = [2, 0, 7, 0, 0, 0, 255, 255];
        divisionByZero.CopyTo(bytes, bytes.AsSpan().IndexOf(emptyResult));

        Assert.Equal("4: #REF!|#DIV/0!|TRUE", RowsOf(OpenWorkbook(bytes)[0])[^1]);
    }

    [Fact]
    public void AWorkbookWithAPasswordIsRefusedAsSuch()
    {
        // The header of standard encryption with AES-128 and SHA-1, and a verifier of zeros that no password fits.
        int[] header = [0x0002_0004, 0x24, 36, 0x24, 0, 0x660E, 0x8004, 128, 0x18, 0, 0, 0];
        int[] verifier = [16, .. new int[8], 20, .. new int[8]];
        using var file = new MemoryStream();
        using (var storage = RootStorage.Create(file, flags: StorageModeFlags.LeaveOpen))
        {
            using var info = storage.CreateStream("EncryptionInfo");
            info.Write([.. header.Concat(verifier).SelectMany(BitConverter.GetBytes)]);
            using var package = storage.CreateStream("EncryptedPackage");
            package.Write(new byte[4096]);
        }

        AssertFails("EPI0603", () => OpenWorkbook(file.ToArray()), "password");
    }

    [Fact]
    public void OtherArchivesAreRefusedByName()
    {
        const string binaryLink = "<r><Relationship Type='x/officeDocument' Target='xl/workbook.bin'/></r>";
        byte[] binary = XlsxBuilder.Zip(("_rels/.rels", binaryLink));
        byte[] openDocument = XlsxBuilder.Zip(("mimetype", ""), ("content.xml", ""));
        byte[] archive = XlsxBuilder.Zip(("cases.csv", "t,cases"));

        AssertFails("EPI0603", () => OpenWorkbook(binary), ".xlsb", "save it as xlsx");
        AssertFails("EPI0603", () => OpenWorkbook(openDocument), ".ods", "save it as xlsx");
        AssertFails("EPI0603", () => OpenWorkbook(archive), "zip archive", "unpack");
    }

    [Fact]
    public void EntitiesAreNotExpanded()
    {
        var workbook = OneNumber with
        {
            Sheet = """
                <!DOCTYPE worksheet [<!ENTITY n '5'>]>
                <worksheet><sheetData><row><c><v>&n;</v></c></row></sheetData></worksheet>
                """,
        };

        AssertFails("EPI0603", () => RowsOf(workbook));
    }

    [Fact]
    public void AChangedDigitIsNoticed()
    {
        byte[] bytes = OneNumber.ToBytes();
        bytes[bytes.AsSpan().IndexOf("12345"u8)] = (byte)'9';

        AssertFails("EPI0603", () => RowsOf(OpenWorkbook(bytes)[0]), "damaged");
    }

    [Fact]
    public void ADamagedWorkbookIsRefusedOrReadRightly()
    {
        var workbook = new XlsxBuilder("<row><c s='1'><v>43891</v></c></row>");

        foreach (byte[] bytes in DamagedCopies(workbook.ToBytes(), count: 1000))
        {
            List<string> rows = null;
            var error = Record.Exception(() => rows = RowsOf(OpenWorkbook(bytes)[0]));

            if (error is null)
                Assert.Equal(["1: 2020-03-01"], rows);
            else
                Assert.IsType<EpiLangException>(error);
        }
    }
}
