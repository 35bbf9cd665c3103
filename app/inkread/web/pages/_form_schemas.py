"""What the routes of forms take and give."""

from typing import Annotated, Any, Literal

from apiflask.fields import UploadFile
from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from inkread.jobs.forms.library import StoredTemplate
from inkread.jobs.forms.piles import Pile
from inkread.jobs.forms.template import MAX_NAME_LENGTH

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_NAME_LENGTH)]


class NewTemplate(BaseModel):
    picture: UploadFile | None = Field(None, description="A blank or filled-in copy of the form, as a picture or a PDF")
    template: UploadFile | None = Field(None, description="A template's file. Without one, the fields are proposed")
    name: Name | None = None
    quarter_turns: int = Field(0, ge=0, le=3, description="Clockwise, for a picture that lies sideways")


class TemplateChange(BaseModel):
    """The template's own parser checks the fields and rules, and names the one at fault."""

    name: Name | None = None
    fields: list[Any] | None = Field(None, description="As in a template's file")
    rules: list[Any] | None = None


class PileName(BaseModel):
    name: Name


class PageFiles(BaseModel):
    pages: list[UploadFile] = Field(min_length=1, description="Photos, or a scanner's PDF or TIFF")


class FieldName(BaseModel):
    field: str = Field(max_length=MAX_NAME_LENGTH)


class Check(FieldName):
    text: str | None = Field(max_length=200, description="What the field says. null goes back to what was read")


class PileSummary(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str
    forms: int


class TemplateOut(BaseModel):
    id: str
    version: int
    name: str
    width: int = Field(description="Of its picture, to which the boxes refer")
    height: int
    fields: list[dict[str, Any]]
    rules: list[str]
    piles: list[PileSummary]

    @classmethod
    def of(cls, stored: StoredTemplate) -> "TemplateOut":
        piles = [PileSummary.model_validate(pile) for pile in stored.piles]
        return cls(id=stored.id, width=stored.size[0], height=stored.size[1], piles=piles, **stored.template.to_dict())


class TemplateList(BaseModel):
    templates: list[TemplateOut]


class ValueOut(BaseModel):
    text: str
    confidence: float
    certain: bool
    checked: bool
    box: list[int] = Field(description="x, y, width, height in the page's stored picture")


class Reason(BaseModel):
    code: str
    message: str


class PageOut(BaseModel):
    id: str
    file: str
    page: int | None
    has_picture: bool
    fields: dict[str, ValueOut] = {}
    broken_rules: list[str] = []
    stale: bool = Field(False, description="The fields or the reader have changed since it was read")
    error: Reason | None = Field(None, description="Why it was set aside")


class PageList(BaseModel):
    pages: list[PageOut]


class PileOut(PageList):
    id: str
    name: str
    template: TemplateOut

    @classmethod
    def of(cls, pile: Pile) -> "PileOut":
        pages = [PageOut(**page.to_dict()) for page in pile.pages]
        return cls(id=pile.id, name=pile.name, template=TemplateOut.of(pile.form), pages=pages)


class NewestPage(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str | None = None
    file: str | None = None
    page: int | None = None
    page_count: int | None = None


class Learning(BaseModel):
    state: Literal["idle", "running", "done", "failed"]
    message: str | None = None
